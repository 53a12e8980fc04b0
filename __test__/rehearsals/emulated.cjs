// Preloaded, it makes vitest's workers, and whatever they start, run on another platform's Node.js.
process.execPath = process.env.PLATFORM_NODE

const { fault } = require('./built.cjs')

if (fault) throw new Error(fault)
module.exports = require('../dist/index.cjs')

name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  ci:
    uses: ./.github/workflows/ci.yml

  publish:
    needs: ci
    runs-on: ubuntu-24.04
    permissions:
      contents: read
      id-token: write # for provenance
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - name: Check that the tag is the package's version
        run: test "$GITHUB_REF_NAME" = "v$(node -p "require('./package.json').version")"
      - run: npm ci --ignore-scripts
      - run: npx tsdown
      - uses: actions/download-artifact@v4
        with:
          path: artifacts
      - name: Put each binary in its platform's package
        run: |
          npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
          npx napi create-npm-dirs
          for folder in npm/*/; do cp "artifacts/$(basename "$folder")"/*.node LICENSE "$folder"; done
      - name: Publish the platforms' packages, and then the root that names them as optional
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
        run: |
          registry=$(npm config get registry)
          npm config set "${registry#https:}:_authToken" "$NPM_TOKEN"
          for folder in npm/*/; do
            npm publish "./$folder" --provenance --access public
            npm pkg set "optionalDependencies.roadhold-$(basename "$folder")=${GITHUB_REF_NAME#v}"
          done
          npm publish --provenance --access public --ignore-scripts

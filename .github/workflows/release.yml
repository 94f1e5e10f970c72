# Pushing the tag release/1.2.3 makes the release v1.2.3. The two differ because the images'
# digests are known only once they are built, and a published tag must never move.
name: Release
on:
  push:
    tags: ['release/*']
permissions:
  contents: write
  packages: write
jobs:
  release:
    runs-on: ubuntu-latest
    env:
      GH_TOKEN: ${{ github.token }}
      REGISTRY: ${{ vars.CONTAINER_REGISTRY }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Check that the tag names the version of the package
        run: test "$GITHUB_REF_NAME" = "release/$(node -p 'require("./package.json").version')"
      - run: npm test
      - name: Log in to the registry
        env:
          PASSWORD: ${{ secrets.REGISTRY_PASSWORD || github.token }}
          LOGIN: ${{ vars.REGISTRY_USER || github.actor }}
        run: docker login "${REGISTRY%%/*}" --username "$LOGIN" --password-stdin <<<"$PASSWORD"
      - name: Build, push and tag
        run: |
          git config user.name "$GITHUB_ACTOR"
          git config user.email "$(git log -1 --format=%ce)"
          npm run release -- --registry "$REGISTRY" --engine docker --cuda
      - name: Attach the package
        run: gh release create "v${GITHUB_REF_NAME#release/}" ./*.tgz --notes-file CHANGELOG.md

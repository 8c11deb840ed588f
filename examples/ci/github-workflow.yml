# Reviews a change to casc/. Save it under .github/workflows/, and keep the tarball from `npm pack` in tools/.
name: Review Jenkins access
on:
  pull_request:
    paths: ["casc/**", "access.test.yaml"]
permissions:
  contents: read
  pull-requests: write
jobs:
  review:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/checkout@v4
        with:
          ref: ${{ github.base_ref }}
          path: base
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm install --no-save ./tools/jenkins-authz-0.1.0.tgz
      - run: npx --no jenkins-authz lint casc --format github
      - run: npx --no jenkins-authz test access.test.yaml
      - name: Say who gains and loses what
        env:
          GH_TOKEN: ${{ github.token }}
          PULL_REQUEST: ${{ github.event.number }}
        run: |
          # 1 means that access changes, which is for the reviewer to judge.
          npx --no jenkins-authz diff base/casc casc --format markdown > access.md || [ $? -eq 1 ]
          gh pr comment "$PULL_REQUEST" --body-file access.md

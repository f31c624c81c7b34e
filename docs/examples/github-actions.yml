# .github/workflows/flight.yml
on: [push, pull_request]
permissions:
  contents: read
jobs:
  fly:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      # Ubuntu 24.04 forbids private networks by default.
      - run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: npx ardrone-emulator check -- node client.js
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          path: ardrone-check

# .gitlab-ci.yml
fly:
  image: node:22
  script:
    - npm ci
    - npx ardrone-emulator check --network loopback --report check.xml -- node client.js
  artifacts:
    when: always
    paths: [ardrone-check]
    reports:
      junit: check.xml

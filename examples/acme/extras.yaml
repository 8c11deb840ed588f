# What jenkins.yaml cannot say: who is in which LDAP group, which jobs exist, and what may trigger them.
version: 1
groups:
  platform: [priya]
  payments: [pablo, mei]
  web: [dana, will]
  release: [mei]
items:
  payments/api: {}
  payments/ledger: {}
  payments/release: {}
  web/storefront: {}
  web/release: {}
  prod:
    triggerRestrictions: ["*/release", "prod/**/*"]
  prod/payments-deploy: {}
  prod/web-deploy: {}

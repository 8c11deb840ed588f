version: 1
strategy: roleBased
groups:
  payments:
    - mei
    - pablo
  platform:
    - priya
  release:
    - mei
  web:
    - dana
    - will
roles:
  global:
    - name: admin
      permissions:
        - Overall/Administer
      entries:
        - group: platform
    - name: staff
      permissions:
        - Overall/Read
      entries:
        - group: authenticated
  items:
    - name: payments-devs
      pattern: 'payments(/.*)?'
      templateName: developer
      entries:
        - group: payments
    - name: releasers
      pattern: 'prod(/.*)?'
      permissions:
        - Job/Build
        - Job/Cancel
        - Job/Read
      entries:
        - group: release
    - name: web-deployers
      pattern: 'prod/web-.*'
      permissions:
        - Job/Build
        - Job/Read
      entries:
        - user: dana
    - name: web-devs
      pattern: 'web(/.*)?'
      templateName: developer
      entries:
        - group: web
  agents:
    - name: gpu-operators
      pattern: 'gpu-\d+'
      permissions:
        - Agent/Disconnect
      entries:
        - group: payments
permissionTemplates:
  - name: developer
    permissions:
      - Job/Build
      - Job/Cancel
      - Job/Configure
      - Job/Create
      - Job/Read
      - Job/Workspace
roleBasedNaming: true
items:
  payments/api: {}
  payments/ledger: {}
  payments/release: {}
  prod:
    triggerRestrictions:
      - '*/release'
      - 'prod/**/*'
  prod/payments-deploy: {}
  prod/web-deploy: {}
  web/release: {}
  web/storefront: {}

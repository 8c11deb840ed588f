# JCasC cannot hold the following. It is kept under `x-jenkins-authz`, which Jenkins ignores:
# - groups: the security realm knows their members
# - items: the jobs and folders that are not under `jobs`
# - triggerRestrictions: set the trigger restrictions in Jenkins
jenkins:
  authorizationStrategy:
    roleBased:
      permissionTemplates:
        - name: developer
          permissions:
            - Job/Build
            - Job/Cancel
            - Job/Configure
            - Job/Create
            - Job/Read
            - Job/Workspace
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
  projectNamingStrategy:
    roleBased:
      forceExistingJobs: false
x-jenkins-authz:
  version: 1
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
  items:
    payments/api: {}
    payments/ledger: {}
    payments/release: {}
    prod:
      kind: folder
      triggerRestrictions:
        - '*/release'
        - 'prod/**/*'
    prod/payments-deploy: {}
    prod/web-deploy: {}
    web/release: {}
    web/storefront: {}

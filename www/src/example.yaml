# Three teams share this Jenkins.
# One role has a common mistake.
jenkins:
  systemMessage: Changes go through review.
  numExecutors: 0
  authorizationStrategy:
    roleBased:
      permissionTemplates:
        - name: developer
          permissions:
            - Job/Read
            - Job/Build
            - Job/Cancel
            - Job/Workspace
            - Run/Replay
      roles:
        global:
          - name: admin
            description: Runs the controller
            permissions: [Overall/Administer]
            entries:
              - group: platform
          - name: staff
            description: Anyone who has logged in
            permissions: [Overall/Read]
            entries:
              - group: authenticated
          - name: auditor
            description: Sees every job, runs none
            permissions: [Job/Read, View/Read]
            entries:
              - group: security
        items:
          - name: payments-dev
            pattern: payments(/.*)?
            templateName: developer
            entries:
              - group: payments
          - name: payments-lead
            pattern: payments/.*
            permissions: [Job/Configure, Run/Update]
            entries:
              - user: amara
          - name: storefront-dev
            pattern: storefront(/.*)?
            templateName: developer
            entries:
              - group: storefront
          - name: storefront-contractor
            description: Builds the mobile apps
            pattern: storefront/mobile(/.*)?
            permissions: [Job/Read, Job/Build]
            entries:
              - user: kenji
          - name: release-viewer
            pattern: release(/.*)?
            permissions: [Job/Read]
            entries:
              - group: payments
              - group: storefront
          - name: release-manager
            pattern: release(/.*)?
            permissions: [Job/Read, Job/Build, Job/Cancel]
            entries:
              - user: noor
              - user: deploy-bot
        agents:
          - name: mac-operator
            pattern: mac-.*
            permissions: [Agent/Connect, Agent/Disconnect]
            entries:
              - group: storefront

# Jenkins ignores this key. It holds what JCasC cannot say.
x-jenkins-authz:
  version: 1
  instanceId: 7c1e09b4
  groups:
    platform: [ingrid]
    payments: [amara, tomas]
    storefront: [lucia, noor]
    security: [farid]
  items:
    payments:
      triggerRestrictions: ["payments/**"]
    payments/api: {}
    payments/ledger: {}
    release:
      triggerRestrictions: ["release/**", payments/api, "storefront/*"]
    release/production: {}
    release/staging: {}
    storefront/mobile/android: {}
    storefront/mobile/ios: {}
    storefront/web: {}
    tools/backup: {}
  agents:
    linux-1: {}
    mac-1: {}
    mac-2: {}

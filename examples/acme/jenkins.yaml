# Acme's Jenkins: two product teams, a release team, and one mistake for `explain` and `lint` to find.
jenkins:
  systemMessage: Acme CI
  securityRealm:
    ldap:
      configurations:
        - server: ldaps://ldap.acme.example
          rootDN: dc=acme,dc=example
          managerPasswordSecret: ${LDAP_PASSWORD}
  projectNamingStrategy:
    roleBased:
      forceExistingJobs: false
  authorizationStrategy:
    roleBased:
      permissionTemplates:
        - name: developer
          permissions: [Job/Read, Job/Build, Job/Cancel, Job/Configure, Job/Create, Job/Workspace]
      roles:
        global:
          - name: admin
            permissions: [Overall/Administer]
            entries:
              - group: platform
          - name: staff
            permissions: [Overall/Read]
            entries:
              - group: authenticated
        items:
          - name: payments-devs
            pattern: payments(/.*)?
            templateName: developer
            entries:
              - group: payments
          - name: web-devs
            pattern: web(/.*)?
            templateName: developer
            entries:
              - group: web
          - name: releasers
            pattern: prod(/.*)?
            permissions: [Job/Read, Job/Build, Job/Cancel]
            entries:
              - group: release
          - name: web-deployers
            # The mistake: this does not take in the folder `prod` itself.
            pattern: prod/web-.*
            permissions: [Job/Read, Job/Build]
            entries:
              - user: dana
        agents:
          - name: gpu-operators
            pattern: gpu-\d+
            permissions: [Agent/Disconnect]
            entries:
              - group: payments

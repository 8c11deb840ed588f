# The same JCasC file that Jenkins loads.
jenkins:
  authorizationStrategy:
    roleBased:
      roles:
        global:
          - name: admin
            permissions: [Overall/Administer]
            entries:
              - group: platform
          - name: reader
            permissions: [Overall/Read]
            entries:
              - group: authenticated
        items:
          - name: payments-developer
            pattern: payments(/.*)?
            permissions: [Job/Read, Job/Build, Job/Cancel]
            entries:
              - group: payments

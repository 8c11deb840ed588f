version: 1
strategy: projectMatrix
entries:
  - { user: root, permissions: [Overall/Administer] }
  - { group: authenticated, permissions: [Overall/Read] }
  - user: al
    permissions:
      - Job/Biuld
      - Slave/Connect
      - Lockable Resource/Unlock
      - hudson.plugins.sloccount.Report.View

version: 1
strategy: globalMatrix
buildsRunAs: {}
entries:
  - { user: root, permissions: [Overall/Administer] }
  - { user: al, permissions: [Overall/Read, Job/Read, Job/Build] }
  - { user: bo, permissions: [Overall/Read, Job/Read, Job/Build, Agent/Build] }

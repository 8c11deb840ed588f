version: 1
strategy: projectMatrix
entries:
  - { user: root, permissions: [Overall/Administer] }
  - { group: authenticated, permissions: [Overall/Read] }
  - { either: al, permissions: [Job/Read] }
  - { either: devs, permissions: [Job/Read] }

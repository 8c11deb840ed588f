version: 1
strategy: globalMatrix
groups: { staff: [bo] }
entries:
  - { group: staff, permissions: [Overall/Read] }
  - { user: al, permissions: [Job/Read] }
  - { user: bo, permissions: [Job/Read] }
  - { user: anonymous, permissions: [Job/Discover] }

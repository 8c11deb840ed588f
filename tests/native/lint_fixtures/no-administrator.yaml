version: 1
strategy: globalMatrix
entries:
  - { user: al, permissions: [Overall/Read, Overall/Manage] }

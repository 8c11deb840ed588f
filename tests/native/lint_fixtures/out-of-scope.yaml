version: 1
strategy: projectMatrix
entries:
  - { user: root, permissions: [Overall/Administer] }
  - { group: authenticated, permissions: [Overall/Read] }
items:
  job:
    entries: [{ user: al, permissions: [Job/Create, Overall/Read] }]

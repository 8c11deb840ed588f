version: 1
strategy: projectMatrix
entries:
  - { user: root, permissions: [Overall/Administer] }
  - { group: authenticated, permissions: [Overall/Read] }
items:
  f/job:
    entries: [{ user: al, permissions: [Job/Read, Job/Build] }]

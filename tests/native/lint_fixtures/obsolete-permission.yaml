version: 1
strategy: projectMatrix
entries:
  - { user: root, permissions: [Overall/Administer] }
  - { group: authenticated, permissions: [Overall/Read] }
  - { user: al, permissions: [Overall/RunScripts] }

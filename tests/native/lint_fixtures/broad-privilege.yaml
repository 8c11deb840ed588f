version: 1
strategy: projectMatrix
entries:
  - { user: root, permissions: [Overall/Administer] }
  - { group: authenticated, permissions: [Overall/Read] }
  - { user: anonymous, permissions: [Job/Read, Job/Configure, Credentials/View] }
  - { group: authenticated, permissions: [Overall/Administer] }
  - { group: anonymous, permissions: [Job/Read] }

version: 1
strategy: globalMatrix
realm: { kind: github }
entries:
  - { group: acme*platform, permissions: [Overall/Administer] }
  - { group: acme/Release Crew, permissions: [Overall/Read] }
  - { user: acme*qa, permissions: [Overall/Read] }
  - { group: acme, permissions: [Overall/Read] }

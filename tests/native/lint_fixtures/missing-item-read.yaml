version: 1
strategy: roleBased
roles:
  global:
    - { name: admin, permissions: [Overall/Administer], entries: [user: root] }
    - { name: staff, permissions: [Overall/Read], entries: [group: authenticated] }
  items:
    - { name: builders, pattern: "app.*", permissions: [Job/Build], entries: [user: al, user: bo] }
    - { name: readers, pattern: "app.*", permissions: [Job/Read], entries: [user: bo] }

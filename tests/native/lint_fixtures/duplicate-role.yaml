version: 1
strategy: roleBased
roles:
  global:
    - { name: admin, permissions: [Overall/Administer], entries: [user: root] }
    - { name: staff, permissions: [Overall/Read], entries: [group: authenticated] }
    - { name: staff, permissions: [Job/Read], entries: [user: al] }

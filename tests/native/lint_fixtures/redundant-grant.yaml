version: 1
strategy: roleBased
roles:
  global:
    - { name: admin, permissions: [Overall/Administer], entries: [user: root] }
    - { name: staff, permissions: [Overall/Read], entries: [group: authenticated] }
    - { name: readers, permissions: [Job/Read], entries: [user: al] }
  items:
    - { name: own, pattern: al-.*, permissions: [Job/Read], entries: [user: al, user: bo, user: root] }

version: 1
strategy: roleBased
roles:
  global:
    - { name: admin, permissions: [Overall/Administer], entries: [user: root] }
    - { name: staff, permissions: [Overall/Read], entries: [group: authenticated] }
    - { name: "@Folder" }
  items:
    - { name: "@folder" }
    - { name: "@Owner" }
    - { name: "@Folder(" }

version: 1
strategy: roleBased
roles:
  global:
    - { name: admin, permissions: [Overall/Administer], entries: [user: root] }
    - { name: staff, permissions: [Overall/Read], entries: [group: authenticated] }
  items:
    - { name: typo, pattern: "Suport(/.*)?", permissions: [Job/Read], entries: [user: al] }
    - { name: fine, pattern: "Support", permissions: [Job/Read], entries: [user: al] }
items: { Support/a: {} }

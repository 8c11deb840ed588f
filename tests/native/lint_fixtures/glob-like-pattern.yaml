version: 1
strategy: roleBased
roles:
  global:
    - { name: admin, permissions: [Overall/Administer], entries: [user: root] }
    - { name: staff, permissions: [Overall/Read], entries: [group: authenticated] }
  items:
    - { name: glob, pattern: "Dev*", permissions: [Job/Read], entries: [user: al] }
    - { name: list, pattern: "a.*, b.*", permissions: [Job/Read], entries: [user: al] }
    - { name: fine, pattern: 'a{1,2}[,x]*\d*\Qa*\E(b)*.*', permissions: [Job/Read], entries: [user: al] }

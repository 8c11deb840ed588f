version: 1
strategy: roleBased
roles:
  global:
    - { name: admin, permissions: [Overall/Administer], entries: [user: root] }
    - { name: staff, permissions: [Overall/Read], entries: [group: authenticated] }
  items:
    - { name: spaces, pattern: "a.* | b.* ", permissions: [Job/Read], entries: [user: al] }
    - { name: quotes, pattern: '"a.*"', permissions: [Job/Read], entries: [user: al] }
    - { name: fine, pattern: "My Job.*", permissions: [Job/Read], entries: [user: al] }
    - { name: extended, pattern: "(?x) a | b", permissions: [Job/Read], entries: [user: al] }
triggerRestrictions: ["a/* ", "My Folder/*"]

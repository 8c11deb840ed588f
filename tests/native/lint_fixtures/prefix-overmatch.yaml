version: 1
strategy: roleBased
roles:
  global:
    - { name: admin, permissions: [Overall/Administer], entries: [user: root] }
    - { name: staff, permissions: [Overall/Read], entries: [group: authenticated] }
  items:
    - { name: support, pattern: "Support.*", permissions: [Job/Read], entries: [user: al] }
    - { name: either, pattern: '(?i)^(x|support).*$', permissions: [Job/Read], entries: [user: al] }
    - { name: wide, pattern: 'Sup.*|Support(/.*)?', permissions: [Job/Read], entries: [user: al] }
    - { name: jobs, pattern: "app.*", permissions: [Job/Read], entries: [user: al] }
items: { Support/a: {}, Support2/b: {}, app: {}, app-test: {} }

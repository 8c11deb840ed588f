version: 1
strategy: roleBased
roles:
  global:
    - { name: admin, permissions: [Overall/Administer], entries: [user: root] }
    - { name: staff, permissions: [Overall/Read], entries: [group: authenticated] }
  items:
    - { name: bar, pattern: "^foo/bar.*", permissions: [Job/Read], entries: [user: al] }
    - { name: fine, pattern: "foo|foo/baz.*", permissions: [Job/Read], entries: [user: bo] }

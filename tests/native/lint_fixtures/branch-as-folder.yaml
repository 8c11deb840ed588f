version: 1
strategy: roleBased
items: { app/feature%2Flogin: {}, app/main: {} }
roles:
  items:
    - { name: wrong, pattern: app/feature/.*, permissions: [Job/Read], entries: [user: al] }
    - { name: right, pattern: app/feature%2F.*, permissions: [Job/Read], entries: [user: al] }
    - { name: all, pattern: app/.*, permissions: [Job/Read], entries: [user: al] }

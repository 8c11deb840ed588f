version: 1
strategy: roleBased
roles:
  global:
    - { name: admin, permissions: [Overall/Administer], entries: [user: root] }
    - { name: staff, permissions: [Overall/Read], entries: [group: authenticated] }
    - name: odd
      entries:
        - user: anyonomous
        - group: authenticted
        - user: authenticated
        - either: "USER:al"
        - user: "bo "
        - user: Root
        - group: anonymous

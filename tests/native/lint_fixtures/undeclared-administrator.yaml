jenkins:
  securityRealm:
    local:
      users: [id: chief]
  authorizationStrategy:
    globalMatrix:
      entries:
        - user: { name: admin, permissions: [Overall/Administer] }
        - user: { name: chief, permissions: [Overall/Read] }

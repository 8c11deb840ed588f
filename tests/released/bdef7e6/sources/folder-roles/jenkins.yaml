jenkins:
  authorizationStrategy:
    folderBased:
      globalRoles:
        - { name: admin, permissions: [{ id: hudson.model.Hudson.Administer }], sids: [priya] }
      folderRoles:
        - { name: devs, folders: [web], permissions: [{ id: hudson.model.Item.Read }], sids: [dana] }
        - { name: devs, folders: [api], permissions: [{ id: hudson.model.Item.Read }], sids: ["${LEAD}"] }

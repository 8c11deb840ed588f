controller:
  initConfigMap: start-up
  JCasC:
    configUrls: [https://config.example/more.yaml]
    authorizationStrategy: |-
      globalMatrix:
        entries:
          - user: { name: "${ADMIN}", permissions: [Overall/Administer] }
          - group: { name: "${TEAM:-devs}", permissions: [Overall/Read, "${EXTRA}"] }

jenkins:
  authorizationStrategy:
    roleBased:
      permissionTemplates:
        - { name: builder, permissions: [Job/Read, "${MORE}"] }
      roles:
        global:
          - { name: admin, permissions: [Overall/Administer, Overall/RunScripts], assignments: [priya] }
          - { name: staff, permissions: [Overall/Read, Job/Biuld], entries: [{ group: authenticated }] }
        items:
          - { name: web, pattern: "web*", permissions: [Job/Build], entries: [{ either: web }] }
          - { name: api, pattern: "${PREFIX}/.*", templateName: builder, entries: [{ group: api }] }
          - { name: "@Owner", pattern: ".*", permissions: [Job/Configure], entries: [{ group: leads }] }
          - { name: spare, pattern: "old/.* | new/.*", permissions: [Job/Read, Job/Biuld] }
jobs:
  - file: /var/jenkins_home/seed.groovy

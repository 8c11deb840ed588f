# `nodes` replaces Jenkins' agents and has only their matrices here; merge it into their definitions.
# Left out of `jobs`: the matrices of `team/train`. Job DSL cannot declare a branch, an item whose type is not known, or such a name; set them in Jenkins.
# Job DSL replaces each item that it declares, and `jobs` has only their matrices here; merge it into their definitions.
# JCasC cannot hold the following. It is kept under `x-jenkins-authz`, which Jenkins ignores:
# - caseSensitive: the security realm's id strategies
# - permissions: system properties and plugins enable and define them
# - groups: the security realm knows their members
# - items: the jobs and folders that are not under `jobs`
# - views: their lists of items
# - instanceId: Jenkins makes its own
# - triggerRestrictions: set the trigger restrictions in Jenkins
jenkins:
  authorizationStrategy:
    projectMatrix:
      entries:
        - group:
            name: platform
            permissions:
              - Overall/Administer
        - userOrGroup:
            name: authenticated
            permissions:
              - Job/Discover
              - Overall/Read
  nodes:
    - permanent:
        name: gpu
        nodeProperties:
          - authorizationMatrix:
              inheritanceStrategy: nonInheriting
              entries:
                - group:
                    name: ml
                    permissions:
                      - Agent/Connect
jobs:
  - script: |
      folder('team') {
        properties {
          authorizationMatrix {
            inheritanceStrategy {
              inheritingGlobal()
            }
            entries {
              group {
                name('ml')
                permissions(['Job/ExtendedRead', 'Job/Read'])
              }
            }
          }
        }
      }
x-jenkins-authz:
  version: 1
  caseSensitive:
    groups: true
  permissions:
    enable:
      - Job/ExtendedRead
    define:
      - id: com.example.Release.Approve
        name: Release/Approve
        impliedBy: Overall/Administer
        scope: item
  groups:
    ml:
      - mei
  items:
    old:
      disabled: true
    team:
      kind: folder
      triggerRestrictions:
        - 'team/*'
    team/train:
      inheritance: none
      entries:
        - user: 'o''neil ${x}'
          permissions:
            - Job/Build
            - Job/Read
            - Release/Approve
  views:
    all:
      items:
        - old
  instanceId: abc123
  triggerRestrictions:
    - '**/*'

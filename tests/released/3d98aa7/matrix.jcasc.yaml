# `nodes` replaces Jenkins' agents and has only their matrices here; merge it into their definitions.
# Job DSL replaces each item that it declares, and `jobs` has only their matrices here; merge it into their definitions.
# JCasC cannot hold the following. It is kept under `x-jenkins-authz`, which Jenkins ignores:
# - caseSensitive: the security realm's id strategies
# - permissions: system properties and plugins enable and define them
# - groups: the security realm knows their members
# - items: jobs and folders with no matrix to write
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
      job('team/train') {
        properties {
          authorizationMatrix {
            inheritanceStrategy {
              nonInheriting()
            }
            entries {
              user {
                name('o\'neil ^${x}')
                permissions(['Job/Build', 'Job/Read', 'Release/Approve'])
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
  views:
    all:
      items:
        - old
  instanceId: abc123
  triggerRestrictions:
    - '**/*'

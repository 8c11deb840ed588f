version: 1
strategy: projectMatrix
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
entries:
  - group: platform
    permissions:
      - Overall/Administer
  - either: authenticated
    permissions:
      - Job/Discover
      - Overall/Read
items:
  old:
    disabled: true
  team:
    kind: folder
    inheritance: global
    entries:
      - group: ml
        permissions:
          - Job/ExtendedRead
          - Job/Read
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
agents:
  gpu:
    inheritance: none
    entries:
      - group: ml
        permissions:
          - Agent/Connect
views:
  all:
    items:
      - old
instanceId: abc123
triggerRestrictions:
  - '**/*'

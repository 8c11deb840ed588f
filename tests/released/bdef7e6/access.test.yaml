version: 1
policy: roles.policy.yaml

allow:
  - { user: pablo, permission: Job/Build, item: payments/api }
  - { user: newcomer, groups: [web], permission: Job/Configure, item: web/storefront }
  - { user: pablo, permission: Agent/Connect, agent: gpu-1 }
  - { user: will, create: web/preview }
  - { upstream: web/release, downstream: prod/web-deploy }

refuse:
  - { user: anonymous, permission: Overall/Read }
  - { user: pablo, permission: Job/Read, item: web/storefront, access: hidden }
  - { user: will, create: payments/preview }
  - { upstream: web/storefront, downstream: prod/web-deploy }

only:
  - permission: Overall/Administer
    sids: [{ group: platform }]
  - permission: Job/Configure
    under: prod
    sids: [{ group: platform }]

version: 1
items:
  a: { triggerRestrictions: ["a/**/*"] }
  a/open: { triggerRestrictions: ["a/*", "tools/*"] }
  a/narrow: { triggerRestrictions: ["a/narrow/*"] }

// The one script that every runtime runs.
const JCASC = `
jenkins:
  authorizationStrategy:
    roleBased:
      roles:
        global:
          - { name: reader, permissions: [Overall/Read], entries: [{ group: authenticated }] }
        items:
          - name: développeur
            pattern: "équipe(/(?!release).*)?"
            permissions: [Job/Read, Job/Build]
            entries: [{ group: devs }]
`;

/** The same policy, as the core takes it. */
const DOCUMENT = {
  version: 1,
  strategy: "roleBased",
  roles: {
    global: [{ name: "reader", permissions: ["Overall/Read"], entries: [{ group: "authenticated" }] }],
    items: [
      {
        name: "développeur",
        pattern: "équipe(/(?!release).*)?",
        permissions: ["Job/Read", "Job/Build"],
        entries: [{ group: "devs" }],
      },
    ],
  },
  triggerRestrictions: ["équipe/**"],
};

export function scenario({ loadPolicy, Policy, PolicyError }) {
  const files = {
    "jenkins.yaml": new TextEncoder().encode(JCASC),
    "extra.yaml": "version: 1\ntriggerRestrictions: [équipe/**]",
  };
  const policy = loadPolicy("lint" in Policy.prototype ? { files } : JSON.stringify(DOCUMENT));
  const zoe = { user: "zoë", groups: ["devs"] };
  let error;
  try {
    policy.hasPermission(zoe, "Job/Biuld");
  } catch (thrown) {
    error = thrown instanceof PolicyError && thrown.code;
  }
  const answers = {
    permissions: ["équipe/app", "équipe/release"].map((item) => policy.hasPermission(zoe, "Job/Build", item)),
    access: [zoe, "bob", null].map((subject) => policy.access(subject, "Job/Build", "équipe/app")),
    triggers: ["équipe/lib", "other"].map((upstream) => policy.triggerAllowed(upstream, "équipe/app")),
    request: policy.authorizeRequest(zoe, "POST", "/job/%C3%A9quipe/job/app/build").access,
    error,
  };
  const explanation = policy.explain({ subject: zoe, permission: "Job/Build", resource: "équipe/app" });
  policy.free();
  return JSON.stringify({ answers, explanation });
}

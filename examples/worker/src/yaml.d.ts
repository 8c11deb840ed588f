// wrangler.jsonc has YAML files imported as text.
declare module "*.yaml" {
  const text: string;
  export default text;
}

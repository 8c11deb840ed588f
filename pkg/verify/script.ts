// The script for Jenkins' script console. Its code is fixed, and the policy's names reach it only as Base64.
import { resourceParts } from "../text/words.js";
import type { Question } from "./questions.js";

const LINE = 120;
/** The JVM allows 65,535 bytes in a string constant, and as many in a method, so the data is a list of such strings. */
const LINES_IN_A_STRING = 400;

const CODE = String.raw`import hudson.security.ACL
import hudson.security.Permission
import hudson.security.SecurityRealm
import jenkins.model.Jenkins
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken
import org.springframework.security.core.authority.SimpleGrantedAuthority

def rows = { List strings -> strings.join('').replaceAll(/\s/, '').tokenize(';') }
def names = rows(encodedNames()).collect { new String(it.substring(1).decodeBase64(), 'UTF-8') }
def shown = { String name -> '"' + name.replaceAll(/[\p{Cc}\p{Cf}]/, '?') + '"' }
def controller = Jenkins.get()

// Jenkins finds an item in any case, and only the one of this very name will do.
def findItem = { String name ->
  def item = controller.getItemByFullName(name)
  item?.fullName == name ? item : null
}
def find = { String kind, String name, permission ->
  if (kind == 'j') return controller
  if (kind == 'i') return findItem(name)
  if (kind == 'a') {
    def computer = controller.getComputer(name)
    // The queue asks the node whether a build may run there. The built-in node is Jenkins itself.
    return permission.id == 'hudson.model.Computer.Build' ? computer?.node : computer
  }
  int slash = name.lastIndexOf('/')
  def owner = slash < 0 ? controller : findItem(name.substring(0, slash))
  owner?.respondsTo('getView') ? owner.getView(name.substring(slash + 1)) : null
}

int asked = 0, disagreements = 0, skipped = 0
for (row in rows(encodedQuestions())) {
  // Our answer, the kind of place, and then positions in the names: the place, the permission, a user and their groups.
  def fields = row.tokenize(',')
  boolean ours = fields[0].startsWith('y')
  def parts = fields.drop(2).collect { names[Integer.parseInt(it)] }
  def permission = Permission.fromId(parts[1])
  // It is looked up as the administrator, since the user may not be able to see it.
  def object = permission == null ? null : find(fields[1], parts[0], permission)
  if (object == null) {
    skipped++
    continue
  }
  // This stands for someone with exactly these groups. It needs no account and makes none.
  def groups = parts.drop(3)
  def authorities = [SecurityRealm.AUTHENTICATED_AUTHORITY2] + groups.collect { new SimpleGrantedAuthority(it) }
  def who = parts.size() > 2 ? new UsernamePasswordAuthenticationToken(parts[2], '', authorities) : Jenkins.ANONYMOUS2
  String theirs
  def context = ACL.as2(who)
  try {
    theirs = object.hasPermission(permission) ? 'allows' : 'refuses'
  } catch (Exception failure) {
    theirs = 'fails with ' + failure.getClass().getName() + ' on'
  } finally {
    context.close()
  }
  asked++
  if (theirs == (ours ? 'allows' : 'refuses')) continue
  disagreements++
  def person = parts.size() > 2 ? shown(parts[2]) + (groups ? ' in ' + groups.collect(shown).join(', ') : '') : 'a visitor'
  def place = fields[1] == 'j' ? 'Jenkins' : [i: 'item ', a: 'agent ', v: 'view '][fields[1]] + shown(parts[0])
  println('Jenkins ' + theirs + ' ' + shown(parts[1]) + ' on ' + place + ' for ' + person + '; jenkins-authz ' +
    (ours ? 'allows' : 'refuses') + ' it' + (fields[0].endsWith('?') ? ' (the policy has a gap here)' : ''))
}
// Jenkins prints an exception as if it were output, so only this line shows that the script ran to its end.
println('jenkins-authz verify: ' + asked + ' asked, ' + disagreements + ' disagree, ' + skipped +
  ' skipped since this Jenkins has no such item, agent, view or permission')
`;

export function groovyScript(questions: Question[], seed: number): string {
  const positions = new Map<string, number>();
  const positionOf = (name: string): number => {
    if (!positions.has(name)) positions.set(name, positions.size);
    return positions.get(name) ?? 0;
  };
  const rows = questions.map(({ user, groups, permissionId, resource, allowed, isInDoubt }) => {
    const [kind, place] = resourceParts(resource);
    const names = [place, permissionId, ...(user === undefined ? [] : [user, ...groups])];
    return [(allowed ? "y" : "n") + (isInDoubt ? "?" : ""), kind[0], ...names.map(positionOf)].join(",");
  });
  // The mark keeps an empty name from vanishing.
  const names = [...positions.keys()].map((name) => `:${Buffer.from(name).toString("base64")}`);
  return `// Checks ${questions.length} answers of jenkins-authz (seed ${seed}) against this Jenkins, 2.266 or later.
// Paste it into Manage Jenkins > Script Console. It only asks: it changes nothing and creates no user.
${CODE}
// The rest is data: names in Base64, and the questions.
${dataMethod("encodedNames", names)}
${dataMethod("encodedQuestions", rows)}`;
}

function dataMethod(name: string, rows: string[]): string {
  const lines = rows.join(";").match(new RegExp(`.{1,${LINE}}`, "g")) ?? [];
  const strings: string[] = [];
  for (let start = 0; start < lines.length; start += LINES_IN_A_STRING) {
    strings.push(`'''\n${lines.slice(start, start + LINES_IN_A_STRING).join("\n")}\n'''`);
  }
  return `List ${name}() { [${strings.join(", ")}] }\n`;
}

package hudson.security

class ACL {
  /** The thread's user. Null is the administrator who runs the script. */
  static current

  static AutoCloseable as2(authentication) {
    def previous = current
    current = authentication
    return { current = previous } as AutoCloseable
  }
}

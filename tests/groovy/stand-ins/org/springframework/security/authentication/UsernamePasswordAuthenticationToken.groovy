package org.springframework.security.authentication

class UsernamePasswordAuthenticationToken {
  final String name
  final List<String> groups

  UsernamePasswordAuthenticationToken(Object principal, Object credentials, Collection authorities) {
    name = principal
    groups = authorities*.authority
  }
}

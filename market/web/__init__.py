"""HTTP apart from GraphQL and the admin: the server, logins, health, and ENTSO-E's endpoint."""

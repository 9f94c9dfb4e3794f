"""The portal: templates, ES modules and CSS. It talks to /graphql only."""

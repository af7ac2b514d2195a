"""These modules follow docs/extensions.md. A core proof never imports them. Start at system.ExtendedSystem."""

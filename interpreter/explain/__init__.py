"""Why a level moved, and why a security is in or out."""

"""Proofs of non-existence: a CNF, CaDiCaL's refutation of it, and dratify's check of that.

The encodings are written from the definitions, and share no code with the CP-SAT models.
`solve(problem, certificate=folder)` writes a certificate, and `check_certificates` reads it again.
"""

from gha_cp.proofs.checking import CertificateReport, check_certificates

__all__ = ["CertificateReport", "check_certificates"]

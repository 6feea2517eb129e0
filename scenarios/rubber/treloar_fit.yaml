# yaml-language-server: $schema=../../schemas/scenario.json
# Treloar's (1944) three tests, as digitized in HyperData.jl. Run it with `stroma fit`.
format: 1
title: A three-term Ogden law for vulcanized rubber
units: mm-N-s
plugins: { ogden: ^1, fit: ^1 }
variables: { mu1: 0.3 MPa, alpha1: 2, mu2: 0.01 MPa, alpha2: 5, mu3: 0.01 MPa, alpha3: -2 }
regions:
  rubber:
    physics: solid
    solid:
      type: ogden
      terms: [{ mu: mu1, alpha: alpha1 }, { mu: mu2, alpha: alpha2 }, { mu: mu3, alpha: alpha3 }]
      K: 2000 MPa # The tests below keep the volume, so it plays no part in the fit.
analysis:
  type: fit
  parameters:
    mu1: { log: true }
    alpha1: { min: 0.1, max: 20 }
    mu2: { log: true }
    alpha2: { min: 0.1, max: 20 }
    mu3: { log: true }
    alpha3: { min: -20, max: -0.1 }
  data:
    - { file: treloar1944/uniaxial.csv, test: uniaxial, incompressible: true }
    - { file: treloar1944/equibiaxial.csv, test: biaxial, incompressible: true }
    - { file: treloar1944/pure_shear.csv, test: pure-shear, incompressible: true }

# .gitlab-ci.yml. Set the variable MIXCRUSH_SOURCE to a wheel, a path or a git+https:// address.
generator:
  image: python:3.13
  before_script:
    - pip install "$MIXCRUSH_SOURCE"
  script:
    - mixcrush gate --policy mixcrush.toml --out results --junit results/junit.xml
  artifacts:
    when: always
    paths: [results]
    reports:
      junit: results/junit.xml

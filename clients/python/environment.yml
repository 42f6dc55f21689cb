# What the client's checks need, on the oldest Python that it supports. See "Development" in docs/python.md.
channels: [conda-forge]
dependencies:
  - python=3.10
  - httpx=0.28
  - numpy
  - tqdm
  - typing_extensions
  - langchain-core=1.2
  - mypy
  - types-tqdm
  - pytest
  - pytest-asyncio
  - pyyaml
  - ruff
  - hatchling
  - pip

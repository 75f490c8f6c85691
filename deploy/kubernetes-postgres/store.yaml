# The first two variables of the silos and of the client name the store.
- {op: test, path: /spec/template/spec/containers/0/env/0/name, value: SASTRO_STORE}
- {op: test, path: /spec/template/spec/containers/0/env/1/name, value: SASTRO_AZURE_STORAGE}
- op: replace
  path: /spec/template/spec/containers/0/env/0
  value: {name: SASTRO_STORE, valueFrom: {secretKeyRef: {name: sastro-store, key: url}}}
- op: replace
  path: /spec/template/spec/containers/0/env/1
  value: {name: PGPASSWORD, valueFrom: {secretKeyRef: {name: sastro-store, key: password}}}

# A console inside the cluster, where the silos' addresses can be reached: kubectl exec deploy/client -- sastro silos
apiVersion: apps/v1
kind: Deployment
metadata:
  name: client
spec:
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: sastro, app.kubernetes.io/component: client}
  template:
    metadata:
      labels: {app.kubernetes.io/name: sastro, app.kubernetes.io/component: client}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        # The image's group, which may then read the keys.
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      volumes:
        - name: tls
          secret:
            secretName: sastro-tls
            defaultMode: 288 # 0440
            items: [{key: ca.crt, path: ca.crt}, {key: client.crt, path: client.crt}, {key: client.key, path: client.key}]
        - {name: tmp, emptyDir: {}}
        - {name: work, emptyDir: {}}
      containers:
        - name: client
          image: sastro
          command: [tini, "--", sleep, infinity]
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          env:
            - {name: SASTRO_STORE, value: azure}
            - {name: SASTRO_AZURE_STORAGE, valueFrom: {secretKeyRef: {name: sastro-store, key: connection}}}
            - {name: SASTRO_TLS, value: /tls}
          volumeMounts:
            - {name: tls, mountPath: /tls, readOnly: true}
            - {name: tmp, mountPath: /tmp}
            - {name: work, mountPath: /work}
          resources:
            requests: {cpu: 50m, memory: 128Mi}
            limits: {memory: 2Gi}
          # It has started once it has reached the store and a silo, so `kubectl rollout status` tests the whole set-up.
          startupProbe: {exec: {command: [sastro, silos]}, periodSeconds: 10, timeoutSeconds: 30, failureThreshold: 60}

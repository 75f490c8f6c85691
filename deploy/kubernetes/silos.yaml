apiVersion: apps/v1
kind: Deployment
metadata:
  name: silo
spec:
  replicas: 3
  # All silos must run one release, with the same simulators and certificates. Runs go on once the new ones are up.
  strategy: {type: Recreate}
  selector:
    matchLabels: {app.kubernetes.io/name: sastro, app.kubernetes.io/component: silo}
  template:
    metadata:
      labels: {app.kubernetes.io/name: sastro, app.kubernetes.io/component: silo}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      # SIGTERM drains a silo. Allow the longest call, and 30 s to leave.
      terminationGracePeriodSeconds: 600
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
            items: [{key: ca.crt, path: ca.crt}, {key: silo.crt, path: silo.crt}, {key: silo.key, path: silo.key}]
        - {name: tmp, emptyDir: {}}
      containers:
        - name: silo
          image: sastro
          args: [silo, --slots, $(CORES), --simulators, /simulators/catalog.json, --listen, $(POD_IP),
                 --silo-port, "11111", --gateway-port, "30000", --http-listen, 0.0.0.0, --http-port, "8080"]
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          env:
            - {name: SASTRO_STORE, value: azure}
            - {name: SASTRO_AZURE_STORAGE, valueFrom: {secretKeyRef: {name: sastro-store, key: connection}}}
            - {name: SASTRO_TLS, value: /tls}
            - name: SASTRO_DASHBOARD_TOKEN
              valueFrom: {secretKeyRef: {name: sastro-dashboard, key: token, optional: true}}
            - {name: POD_IP, valueFrom: {fieldRef: {fieldPath: status.podIP}}}
            # Without --slots, a silo with no CPU limit would count all of the node's cores.
            - {name: CORES, valueFrom: {resourceFieldRef: {resource: requests.cpu}}}
          volumeMounts:
            - {name: tls, mountPath: /tls, readOnly: true}
            - {name: tmp, mountPath: /tmp}
          resources:
            requests: {cpu: "2", memory: 1Gi}
            limits: {memory: 2Gi}
          ports:
            - {name: silo, containerPort: 11111}
            - {name: gateway, containerPort: 30000}
            - {name: http, containerPort: 8080}
          # Joining can take minutes after a crash, while the cluster gives up on the silos that it lost.
          startupProbe: {httpGet: {path: /healthz, port: http}, periodSeconds: 2, timeoutSeconds: 2, failureThreshold: 180}
          readinessProbe: {httpGet: {path: /healthz, port: http}, periodSeconds: 5, timeoutSeconds: 5}
          # Not /healthz, which fails while a silo drains. A silo that the others vote out exits by itself.
          livenessProbe: {tcpSocket: {port: http}, periodSeconds: 10, timeoutSeconds: 5, failureThreshold: 6}
---
# For Prometheus, which finds every silo under this name. Silos and clients find each other through the store.
apiVersion: v1
kind: Service
metadata:
  name: silo
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: sastro, app.kubernetes.io/component: silo}
  ports: [{name: http, port: 8080, targetPort: http}]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: silo
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: sastro, app.kubernetes.io/component: silo}

# Two replicas on PostgreSQL. docs/running.md shows how to make the secret.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: aplus
spec:
  replicas: 2
  selector:
    matchLabels: { app: aplus }
  template:
    metadata:
      labels: { app: aplus }
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9090"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app: aplus }
      containers:
        - name: aplus
          # Put the name of the image that you built and pushed here.
          image: aplus:0.3.0
          ports:
            - { name: api, containerPort: 8080 }
            - { name: health, containerPort: 9090 }
          # The platforms' tokens, and any other setting.
          envFrom:
            - secretRef: { name: aplus }
          # These three are named so that a pod without them does not start.
          env:
            - name: DISCOVERY_DATABASE_URL
              valueFrom:
                secretKeyRef: { name: aplus, key: DISCOVERY_DATABASE_URL }
            - name: PORTFOLIO_ENCRYPTION_KEY
              valueFrom:
                secretKeyRef: { name: aplus, key: PORTFOLIO_ENCRYPTION_KEY }
            - name: DISCOVERY_JWT_SECRET
              valueFrom:
                secretKeyRef: { name: aplus, key: DISCOVERY_JWT_SECRET }
            - { name: DISCOVERY_API_PORT, value: "8080" }
          resources:
            requests: { memory: 512Mi, cpu: 250m }
            limits: { memory: 2Gi, cpu: "1" }
          startupProbe:
            httpGet: { path: /healthz, port: health }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: health }
            periodSeconds: 20
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: "/readyz?for=traffic", port: health }
            periodSeconds: 10
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }

apiVersion: v1
kind: Service
metadata:
  name: aplus
spec:
  selector: { app: aplus }
  ports:
    - { name: api, port: 80, targetPort: api }

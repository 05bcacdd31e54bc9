# A model for the smoke test. It asks for one command, then answers with that command's result.
apiVersion: v1
kind: Pod
metadata:
  name: model
  labels: {app: model}
spec:
  containers:
    - name: model
      image: talaria/sandbox:smoke
      imagePullPolicy: Never
      readinessProbe:
        tcpSocket: {port: 8000}
      command:
        - python3
        - -c
        - |
          import json
          from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

          class Model(BaseHTTPRequestHandler):
              def do_POST(self):
                  request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                  last = request["messages"][-1]
                  if last["role"] == "tool":
                      delta, finish = {"content": last["content"]}, "stop"
                  else:
                      arguments = json.dumps({"command": "expr 6000 + 42"})
                      function = {"name": "terminal", "arguments": arguments}
                      call = {"index": 0, "id": "call", "type": "function", "function": function}
                      delta, finish = {"tool_calls": [call]}, "tool_calls"
                  chunk = {"choices": [{"index": 0, "delta": delta, "finish_reason": finish}]}
                  self.send_response(200)
                  self.send_header("Content-Type", "text/event-stream")
                  self.end_headers()
                  self.wfile.write(f"data: {json.dumps(chunk)}\n\ndata: [DONE]\n\n".encode())

          ThreadingHTTPServer(("", 8000), Model).serve_forever()
---
apiVersion: v1
kind: Service
metadata:
  name: model
spec:
  selector: {app: model}
  ports: [{port: 8000}]

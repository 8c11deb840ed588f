"""Creates, builds, follows and deletes a job with python-jenkins, and prints what it saw: job_life.py URL USER JOB."""

import json
import sys

import jenkins

url, user, job = sys.argv[1:]
server = jenkins.Jenkins(url, username=user, password="token", timeout=30)
server.create_job(job, jenkins.EMPTY_CONFIG_XML)
queued = server.build_job(job)
number = server.get_queue_item(queued)["executable"]["number"]
result = server.get_build_info(job, number)["result"]
log = server.get_build_console_output(job, number)
server.delete_job(job)
print(json.dumps({"result": result, "log": log, "exists": bool(server.job_exists(job))}))

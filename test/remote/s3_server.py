"""Serves a folder as S3 on loopback, checking signatures, until standard input closes."""

import json
import logging
import pathlib
import sys
import urllib.request

import boto3
from moto.server import ThreadedMotoServer

logging.disable(logging.INFO)
server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
server.start()
url = "http://127.0.0.1:%d" % server.get_host_and_port()[1]
session = boto3.Session("dummy", "dummy", region_name="us-east-1")

s3 = session.client("s3", endpoint_url=url)
s3.create_bucket(Bucket="runs")
folder = pathlib.Path(sys.argv[1])
for path in folder.rglob("*"):
    if path.is_file():
        s3.put_object(Bucket="runs", Key=str(path.relative_to(folder)), Body=path.read_bytes())

iam = session.client("iam", endpoint_url=url)
iam.create_user(UserName="reader")
rule = {"Effect": "Allow", "Action": "s3:*", "Resource": "*"}
policy = json.dumps({"Version": "2012-10-17", "Statement": [rule]})
iam.put_user_policy(UserName="reader", PolicyName="read", PolicyDocument=policy)
key = iam.create_access_key(UserName="reader")["AccessKey"]
headers = {"content-type": "text/plain"}
urllib.request.urlopen(urllib.request.Request(f"{url}/moto-api/reset-auth", b"0", headers))

print(json.dumps({"url": url, "id": key["AccessKeyId"], "secret": key["SecretAccessKey"]}))
sys.stdout.flush()
sys.stdin.read()

openapi: 3.0.3
info:
  title: Sallyport management API
  version: "1"
  description: |
    `x-role` is the lowest role that may make a request. They rise from Monitor, through Operator, Maintainer and
    Administrator, to SuperUser. The commands' token has every right.

    Without TLS, a request must name the server by an IP address, as localhost, or as in the setting web-names. No
    request may come from a page of another site.
  license:
    name: AGPL-3.0-only
servers:
  - url: /sallyport/api
security:
  - password: []
  - token: []

paths:
  /status:
    get:
      summary: How the server is doing
      x-role: Monitor
      responses:
        "200":
          description: As `sallyport status --json`.
          content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}
        default: {$ref: "#/components/responses/Problem"}

  /phones:
    get:
      summary: One page of the registered phones, in order of IMPI
      x-role: Monitor
      parameters:
        - {name: search, in: query, description: "Part of an IMPI, a public identity or an address.", schema: {type: string}}
        - {name: mechanism, in: query, schema: {$ref: "#/components/schemas/Mechanism"}}
        - {$ref: "#/components/parameters/offset"}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 50}}
      responses:
        "200":
          description: The page.
          headers: {X-Total-Count: {$ref: "#/components/headers/Total"}}
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Phone"}}}}
        default: {$ref: "#/components/responses/Problem"}

  /sas:
    get:
      summary: The SA table beside what the back end holds
      x-role: Monitor
      parameters:
        - {name: who, in: query, description: "An IMSI, MSISDN, IMPI or address. Without it, all phones.", schema: {type: string}}
      responses:
        "200":
          description: As `sallyport sas --json`.
          content: {application/json: {schema: {$ref: "#/components/schemas/SaListing"}}}
        default: {$ref: "#/components/responses/Problem"}

  /why:
    get:
      summary: A phone's recent history, and the verdict on it
      x-role: Monitor
      parameters: [{$ref: "#/components/parameters/who"}]
      responses:
        "200":
          description: As `sallyport why --json`.
          content: {application/json: {schema: {$ref: "#/components/schemas/Explanation"}}}
        default: {$ref: "#/components/responses/Problem"}

  /failures:
    get:
      summary: The latest refusals and drops, newest first
      x-role: Monitor
      parameters:
        - {name: limit, in: query, schema: {type: integer, default: 100}}
      responses:
        "200":
          description: At most 1000 are remembered.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Failure"}}}}
        default: {$ref: "#/components/responses/Problem"}

  /failures/groups:
    get:
      summary: One page of the refusals and drops, with one entry for each sender and reason code
      description: The one that recurred last comes first. At most 10,000 are remembered.
      x-role: Monitor
      parameters:
        - {name: search, in: query, description: "Part of a sender, a code or a sentence, or a subscriber's whole number.", schema: {type: string}}
        - {$ref: "#/components/parameters/offset"}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 50}}
      responses:
        "200":
          description: The page.
          headers: {X-Total-Count: {$ref: "#/components/headers/Total"}}
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/FailureGroup"}}}}
        default: {$ref: "#/components/responses/Problem"}

  /day:
    get:
      summary: This node's registrations, calls and failures in the last 24 hours
      x-role: Monitor
      responses:
        "200":
          description: In intervals of equal length.
          content: {application/json: {schema: {$ref: "#/components/schemas/Day"}}}
        default: {$ref: "#/components/responses/Problem"}

  /peers:
    get:
      summary: The HSS, policy functions, routes and application servers of this node, with their states
      x-role: Monitor
      responses:
        "200":
          description: A route has one entry for each of its hops.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Peer"}}}}
        default: {$ref: "#/components/responses/Problem"}

  /trace:
    get:
      summary: A phone's recent SIP and Cx, with keys masked
      x-role: Monitor
      parameters: [{$ref: "#/components/parameters/who"}]
      responses:
        "200":
          description: A pcapng file.
          content: {application/octet-stream: {schema: {type: string, format: binary}}}
        default: {$ref: "#/components/responses/Problem"}

  /trace/esp-with-keys:
    get:
      summary: A phone's present SAs, with their keys
      x-role: Administrator
      parameters: [{$ref: "#/components/parameters/who"}]
      responses:
        "200":
          description: Wireshark's file esp_sa.
          content: {text/plain: {schema: {type: string}}}
        default: {$ref: "#/components/responses/Problem"}

  /calls:
    get:
      summary: The calls in progress at this P-CSCF, newest first
      x-role: Monitor
      parameters:
        - {name: who, in: query, description: "A call's id, or a party's number, IMSI, IMPI or address.", schema: {type: string}}
        - {$ref: "#/components/parameters/offset"}
        - {name: limit, in: query, description: By default all., schema: {type: integer, minimum: 1}}
      responses:
        "200":
          description: One page.
          headers: {X-Total-Count: {$ref: "#/components/headers/Total"}}
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Call"}}}}
        default: {$ref: "#/components/responses/Problem"}

  /calls/end:
    post:
      summary: Release the calls of a party, or the call with this id
      x-role: Operator
      parameters: [{$ref: "#/components/parameters/who"}]
      responses:
        "200": {$ref: "#/components/responses/Calls"}
        default: {$ref: "#/components/responses/Problem"}

  /calls/records:
    get:
      summary: One page of the call records, in the order of their ends
      description: For the next page, give the last record's `ended` as since and its `id` as after. The page after the last is empty.
      x-role: Monitor
      parameters:
        - {name: since, in: query, description: Only calls that ended at this time or later., schema: {$ref: "#/components/schemas/Time"}}
        - {name: after, in: query, schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 10000, default: 1000}}
      responses:
        "200": {$ref: "#/components/responses/Calls"}
        default: {$ref: "#/components/responses/Problem"}

  /calls/records/latest:
    get:
      summary: The latest call records, newest first
      x-role: Monitor
      parameters:
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 10000, default: 100}}
      responses:
        "200": {$ref: "#/components/responses/Calls"}
        default: {$ref: "#/components/responses/Problem"}

  /calls/records/export:
    get:
      summary: The call records as CSV
      x-role: Monitor
      parameters:
        - {name: since, in: query, description: Only calls that ended at this time or later., schema: {$ref: "#/components/schemas/Time"}}
      responses:
        "200": {$ref: "#/components/responses/Csv"}
        default: {$ref: "#/components/responses/Problem"}

  /registrations/deregister:
    post:
      summary: End a registration, and tell the phone
      x-role: Operator
      parameters: [{$ref: "#/components/parameters/who"}, {$ref: "#/components/parameters/details"}]
      responses:
        "200": {$ref: "#/components/responses/Phones"}
        default: {$ref: "#/components/responses/Problem"}

  /registrations/reauthenticate:
    post:
      summary: Ask a phone to register again, and challenge it
      x-role: Operator
      parameters: [{$ref: "#/components/parameters/who"}, {$ref: "#/components/parameters/details"}]
      responses:
        "200": {$ref: "#/components/responses/Phones"}
        default: {$ref: "#/components/responses/Problem"}

  /pair/handover:
    post:
      summary: Have the standby of this node's P-CSCF pair take over
      description: It gets 409 if this node does not serve, no standby is ready, or requests are still pending.
      x-role: Operator
      parameters:
        - {name: wait, in: query, description: The seconds that pending requests may take., schema: {type: integer, minimum: 0, maximum: 300, default: 10}}
        - {name: force, in: query, description: Whether to hand over even if some are still pending., schema: {type: boolean, default: false}}
      responses:
        "200":
          description: The other node serves.
          content: {application/json: {schema: {$ref: "#/components/schemas/Pair"}}}
        default: {$ref: "#/components/responses/Problem"}

  /subscribers:
    get:
      summary: One page of the subscribers, in order of IMSI
      description: With an outside HSS, this and every other request about subscribers gets 409.
      x-role: Monitor
      parameters:
        - {name: search, in: query, description: Part of a name., schema: {type: string}}
        - {$ref: "#/components/parameters/offset"}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 10000, default: 5000}}
      responses:
        "200":
          description: The page.
          headers: {X-Total-Count: {$ref: "#/components/headers/Total"}}
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Subscriber"}}}}
        default: {$ref: "#/components/responses/Problem"}
    post:
      summary: Add or update all subscribers of a file, or none
      x-role: Maintainer
      parameters:
        - {name: dryRun, in: query, description: Check the file and store nothing., schema: {type: boolean, default: false}}
      requestBody:
        required: true
        content: {application/octet-stream: {schema: {type: string, format: binary}}}
      responses:
        "200":
          description: What was done, or would be.
          content: {application/json: {schema: {$ref: "#/components/schemas/Imported"}}}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      summary: De-register and delete a subscriber
      x-role: Maintainer
      parameters:
        - {name: who, in: query, required: true, description: "An IMSI, MSISDN or IMPI.", schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/Impis"}
        default: {$ref: "#/components/responses/Problem"}

  /criteria:
    get:
      summary: The initial filter criteria that apply to a subscriber, or the default ones
      description: With an outside HSS, this and the next two get 409.
      x-role: Monitor
      parameters:
        - {$ref: "#/components/parameters/owner"}
      responses:
        "200":
          description: The criteria, in the order in which they run.
          content:
            application/json:
              schema:
                type: object
                properties:
                  own: {type: boolean, description: Whether the subscriber has criteria of its own.}
                  xml: {type: string, description: A file that PUT takes.}
                  criteria:
                    type: array
                    items:
                      type: object
                      properties:
                        priority: {type: integer}
                        server: {type: string}
                        trusted: {type: boolean, description: Whether the server is in the setting application-servers.}
                        defaultHandling: {type: string, enum: [continue, terminate]}
                        condition: {type: string, description: "When it matches, for people."}
        default: {$ref: "#/components/responses/Problem"}
    put:
      summary: Replace a subscriber's criteria or the default ones, also for registered users
      x-role: Maintainer
      parameters:
        - {$ref: "#/components/parameters/owner"}
      requestBody:
        required: true
        description: InitialFilterCriteria elements of TS 29.228 Annex E, bare or in a ServiceProfile or an IMSSubscription.
        content: {application/xml: {schema: {type: string}}}
      responses:
        "200": {$ref: "#/components/responses/Reach"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      summary: Return a subscriber to the default criteria, or remove those
      x-role: Maintainer
      parameters:
        - {$ref: "#/components/parameters/owner"}
      responses:
        "200": {$ref: "#/components/responses/Reach"}
        default: {$ref: "#/components/responses/Problem"}

  /sms:
    get:
      summary: The latest short messages, without their texts
      x-role: Monitor
      parameters:
        - {name: who, in: query, description: Only those from or to this subscriber., schema: {type: string}}
        - {name: before, in: query, description: The id of the last message of the previous page., schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer, default: 100, maximum: 10000}}
      responses:
        "200":
          description: Newest first.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Sms"}}}}
        default: {$ref: "#/components/responses/Problem"}
    post:
      summary: Send a short message to a subscriber
      x-role: Operator
      parameters:
        - {name: to, in: query, required: true, description: A number as a phone would dial it., schema: {type: string}}
        - {name: from, in: query, description: "A number, or a name of up to 11 letters.", schema: {type: string}}
      requestBody:
        required: true
        description: The text, in UTF-8.
        content: {text/plain: {schema: {type: string}}}
      responses:
        "200":
          description: Its parts, which are on disk.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Sms"}}}}
        default: {$ref: "#/components/responses/Problem"}

  /sms/with-text:
    get:
      summary: The latest short messages, with their texts
      x-role: Administrator
      parameters:
        - {name: who, in: query, description: Only those from or to this subscriber., schema: {type: string}}
        - {name: before, in: query, description: The id of the last message of the previous page., schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer, default: 100, maximum: 10000}}
      responses:
        "200":
          description: Newest first.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Sms"}}}}
        default: {$ref: "#/components/responses/Problem"}

  /credentials:
    get:
      summary: The accounts with which the S-CSCF answers the hops of routes, without their passwords
      x-role: Monitor
      responses:
        "200":
          description: In order of name.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Credentials"}}}}
        default: {$ref: "#/components/responses/Problem"}
    put:
      summary: Store an account, or replace it
      x-role: Administrator
      parameters:
        - {name: name, in: query, required: true, description: What the setting routes calls it., schema: {type: string}}
        - {name: user, in: query, required: true, description: The Digest user name., schema: {type: string}}
      requestBody:
        required: true
        description: The password, of up to 256 octets.
        content: {text/plain: {schema: {type: string}}}
      responses:
        "200":
          description: It is stored.
          content: {application/json: {schema: {$ref: "#/components/schemas/Credentials"}}}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      summary: Delete an account
      x-role: Administrator
      parameters:
        - {name: name, in: query, required: true, schema: {type: string}}
      responses:
        "200":
          description: The account that was deleted.
          content: {application/json: {schema: {$ref: "#/components/schemas/Credentials"}}}
        default: {$ref: "#/components/responses/Problem"}

  /subscribers/entry:
    get:
      summary: What is provisioned for one subscriber, without its secrets
      x-role: Monitor
      parameters: [{$ref: "#/components/parameters/who"}]
      responses:
        "200": {$ref: "#/components/responses/Entry"}
        default: {$ref: "#/components/responses/Problem"}
    post:
      summary: Add one subscriber, unless its IMSI is taken
      x-role: Maintainer
      parameters:
        - {name: who, in: query, required: true, description: The IMSI., schema: {type: string}}
      requestBody: {$ref: "#/components/requestBodies/Fields"}
      responses:
        "200": {$ref: "#/components/responses/Entry"}
        "400": {$ref: "#/components/responses/FieldErrors"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      summary: Change the given fields of one subscriber
      x-role: Maintainer
      parameters: [{$ref: "#/components/parameters/who"}]
      requestBody: {$ref: "#/components/requestBodies/Fields"}
      responses:
        "200": {$ref: "#/components/responses/Entry"}
        "400": {$ref: "#/components/responses/FieldErrors"}
        default: {$ref: "#/components/responses/Problem"}

  /subscribers/progress:
    get:
      summary: How far the running import has come
      x-role: Monitor
      responses:
        "200":
          description: Its stage, and how much of that is done.
          content: {application/json: {schema: {$ref: "#/components/schemas/Progress"}}}
        default: {$ref: "#/components/responses/Problem"}

  /subscribers/bar:
    post:
      summary: End a subscriber's registration and calls, and refuse new ones
      x-role: Maintainer
      parameters: [{$ref: "#/components/parameters/who"}]
      responses:
        "200": {$ref: "#/components/responses/Subscriber"}
        default: {$ref: "#/components/responses/Problem"}

  /subscribers/unbar:
    post:
      summary: Let a barred subscriber register again
      x-role: Maintainer
      parameters: [{$ref: "#/components/parameters/who"}]
      responses:
        "200": {$ref: "#/components/responses/Subscriber"}
        default: {$ref: "#/components/responses/Problem"}

  /subscribers/export:
    get:
      summary: All subscribers, without keys
      x-role: Monitor
      responses:
        "200": {$ref: "#/components/responses/Csv"}
        default: {$ref: "#/components/responses/Problem"}

  /subscribers/export-with-keys:
    get:
      summary: All subscribers, with their keys
      x-role: Administrator
      responses:
        "200": {$ref: "#/components/responses/Csv"}
        default: {$ref: "#/components/responses/Problem"}

  /backup-with-keys:
    get:
      summary: A backup of the database, with the key that opens its secrets
      x-role: Administrator
      responses:
        "200":
          description: The file that `sallyport backup` writes.
          content: {application/octet-stream: {}}
        default: {$ref: "#/components/responses/Problem"}

  /metrics:
    get:
      summary: Counters and gauges
      x-role: Monitor
      responses:
        "200":
          description: Prometheus's text format.
          content: {text/plain: {schema: {type: string}}}
        default: {$ref: "#/components/responses/Problem"}

  /health/live:
    get:
      summary: Whether the P-CSCF runs
      x-role: none
      security: []
      responses:
        "200": {$ref: "#/components/responses/Health"}
        "503": {$ref: "#/components/responses/Health"}

  /health/ready:
    get:
      summary: Whether a phone can register now
      x-role: none
      security: []
      responses:
        "200": {$ref: "#/components/responses/Health"}
        "503": {$ref: "#/components/responses/Health"}

  /health/serving:
    get:
      summary: Whether this node is the one of its pair that serves
      x-role: none
      security: []
      responses:
        "200": {$ref: "#/components/responses/Health"}
        "503": {$ref: "#/components/responses/Health"}

  /setup:
    get:
      summary: Whether there is a management user yet
      x-role: none
      security: []
      responses:
        "200":
          description: The answer.
          content: {application/json: {schema: {type: object, properties: {hasUsers: {type: boolean}, data: {type: string, description: "The data directory, only while there is no user."}}}}}

  /session:
    get:
      summary: Who the caller is
      x-role: Monitor
      responses:
        "200": {$ref: "#/components/responses/Caller"}
        default: {$ref: "#/components/responses/Problem"}
    post:
      summary: Exchange a password for a session's token
      x-role: Monitor
      security: [{password: []}]
      responses:
        "200": {$ref: "#/components/responses/Caller"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      summary: End the session whose token this request carries
      x-role: Monitor
      responses:
        "204": {description: It has ended.}
        default: {$ref: "#/components/responses/Problem"}

  /openapi.yaml:
    get:
      summary: This description
      x-role: Monitor
      responses:
        "200":
          description: OpenAPI 3.0.
          content: {application/yaml: {schema: {type: string}}}
        default: {$ref: "#/components/responses/Problem"}

components:
  securitySchemes:
    password: {type: http, scheme: basic, description: A WildFly management user.}
    token: {type: http, scheme: bearer, description: "A session's token, or the one in the data directory's api-access."}

  parameters:
    who: {name: who, in: query, required: true, description: "An IMSI, MSISDN, IMPI or address.", schema: {type: string}}
    details: {name: details, in: query, description: Whether to say if each phone was notified., schema: {type: boolean, default: false}}
    owner: {name: who, in: query, description: "An IMSI, MSISDN or IMPI. Without it, all who have no criteria of their own.", schema: {type: string}}
    offset: {name: offset, in: query, schema: {type: integer, minimum: 0, default: 0}}

  headers:
    Total: {description: "How many match, on all pages.", schema: {type: integer}}

  requestBodies:
    Fields:
      required: true
      description: Up to 16 KiB. The fields mean what the columns of a subscriber file do. The keys are replaced together.
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            properties:
              msisdn: {type: string}
              auth: {type: string, enum: [milenage, xor, sim, none]}
              ki: {type: string}
              opc: {type: string}
              op: {type: string}
              amf: {type: string}
              sqn: {type: string}
              password: {type: string, description: Empty to remove it.}
              impi: {type: string}
              impu: {type: string}
              giba: {type: boolean}

  responses:
    Entry:
      description: The subscriber as it is now.
      content: {application/json: {schema: {$ref: "#/components/schemas/SubscriberEntry"}}}
    FieldErrors:
      description: Nothing was stored.
      content:
        application/json:
          schema:
            type: object
            properties:
              error: {type: string}
              fields: {type: object, description: A sentence for each field that is wrong., additionalProperties: {type: string}}
    Problem:
      description: 400 for bad input, 401 without a login, 403 without the right, 404 for an unknown name.
      content: {application/json: {schema: {type: object, properties: {error: {type: string, description: The cause and the cure.}}}}}
    Calls:
      description: The calls, as they were when the request came.
      content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Call"}}}}
    Subscriber:
      description: The subscriber as it is now.
      content: {application/json: {schema: {$ref: "#/components/schemas/Subscriber"}}}
    Impis:
      description: The IMPIs that were acted on.
      content: {application/json: {schema: {type: array, items: {type: string}}}}
    Phones:
      description: The IMPIs that were acted on, or with `details` an object for each. An address names every phone there.
      content:
        application/json:
          schema:
            type: array
            items:
              oneOf:
                - {type: string}
                - type: object
                  properties:
                    impi: {type: string}
                    notified: {type: boolean, description: "False without a reg event subscription, or if the TLS connection is closed."}
    Reach:
      description: It is stored. So many registered users have the change now, and so many could not be told.
      content: {application/json: {schema: {type: object, properties: {told: {type: integer}, missed: {type: integer}}}}}
    Csv:
      description: A subscriber file.
      content: {text/csv: {schema: {type: string}}}
    Health:
      description: UP with 200, DOWN with 503.
      content: {application/json: {schema: {type: object, properties: {status: {type: string, enum: [UP, DOWN]}}}}}
    Caller:
      description: The caller. Only POST gives a token.
      content: {application/json: {schema: {type: object, properties: {name: {type: string}, role: {type: string}, token: {type: string}}}}}

  schemas:
    Time: {type: string, format: date-time}
    Mechanism: {type: string, enum: [ipsec, tls, giba, aka-unprotected]}
    Transport: {type: string, enum: [UDP, TCP, TLS]}
    Pair:
      type: object
      properties:
        address: {type: string}
        state: {type: string, enum: [serving, paused, taking-over, stepping-down, standing-by, catching-up]}
        serving: {type: string, description: The node that serves. Absent if none is known.}
        standby: {type: string, description: The node that could take over. Absent if none can.}
        lagMillis: {type: integer}
        epoch: {type: integer}
        openWindows: {type: integer}
    Status:
      type: object
      properties:
        pair: {$ref: "#/components/schemas/Pair"}
        ready: {type: boolean}
        serving: {type: object, description: By role of this node and for the database., additionalProperties: {type: boolean}}
        cluster: {type: object, description: The roles that each named node serves in now., additionalProperties: {type: array, items: {type: string}}}
        domain: {type: string}
        listen: {type: array, items: {type: string}}
        backend: {type: object, properties: {name: {type: string}, why: {type: string}}}
        hss:
          type: object
          properties:
            builtIn: {type: boolean}
            connections:
              type: array
              description: The Cx connections of this node, best first.
              items: {$ref: "#/components/schemas/Connection"}
        subscribers: {type: integer}
        registrations: {type: integer}
        saSets: {type: integer}
        refusals: {type: object, description: By reason code., additionalProperties: {type: integer}}
        hops: {type: array, description: "Those of the setting routes. Connected means up.", items: {$ref: "#/components/schemas/Connection"}}
        homeNetwork: {$ref: "#/components/schemas/Connection", description: Only if the setting home-network names one.}
        hostFaults: {type: array, description: What is wrong with the network of the host., items: {type: string}}
        calls:
          type: object
          properties:
            inProgress: {type: integer}
            legs: {type: integer, description: The phones' dialogs in them.}
            policySessions: {type: integer}
            policyFunctions: {type: object, description: By rx or n5., additionalProperties: {$ref: "#/components/schemas/Connection"}}
    Sms:
      type: object
      properties:
        id: {type: string}
        from: {type: string}
        to: {type: string}
        state: {type: string, enum: [waiting, sent, delivered, expired, failed]}
        submitted: {type: string, format: date-time}
        ended: {type: string, description: Empty while it is pending.}
        attempts: {type: integer}
        part: {type: string, description: "Such as 1/2, for a part of a long message."}
        detail: {type: string, description: "Why it waits, or why it was given up."}
        text: {type: string, description: "Only from /sms/with-text, and not for 8-bit data."}
    Credentials:
      type: object
      properties: {name: {type: string}, user: {type: string}}
    Contact:
      type: string
      description: Which of the user's contacts it is. Empty for the plain one; else `emergency`, or `flow N of INSTANCE`.
    Connection:
      type: object
      properties: {address: {type: string}, connected: {type: boolean}, detail: {type: string}}
    Call:
      type: object
      description: A text or a time that does not apply is empty.
      properties:
        id: {type: string}
        state: {type: string, enum: [setup, ringing, answered, ended]}
        caller: {$ref: "#/components/schemas/Party"}
        callee: {$ref: "#/components/schemas/Party"}
        dialled: {type: string}
        destination: {type: string, description: What the dialled URI became.}
        nextHop: {type: string, description: The route or the E-CSCF by which the call left.}
        emergency: {type: boolean}
        started: {$ref: "#/components/schemas/Time"}
        answered: {type: string}
        ended: {type: string}
        seconds: {type: integer, description: "From the answer to the end, or to now."}
        status: {type: integer, description: "Of the INVITE's final response, or 0."}
        endedBy: {type: string, description: "caller, callee or network."}
        cause: {type: string, description: See docs/calls.md.}
        detail: {type: string}
        callId: {type: string}
    Party:
      type: object
      properties:
        identity: {type: string}
        impi: {type: string, description: Empty unless it is a registered phone of the P-CSCF.}
        address: {type: string}
        bearer: {type: string, enum: [none, granted, unknown-address, not-authorized, refused, unanswered, unusable-sdp, lost]}
        bearerDetail: {type: string}
    Verdict:
      type: object
      properties: {code: {type: string}, good: {type: boolean}, sentence: {type: string}, cure: {type: string}}
    Phone:
      type: object
      properties:
        contact: {$ref: "#/components/schemas/Contact"}
        impi: {type: string}
        identities: {type: array, items: {type: string}}
        mechanism: {$ref: "#/components/schemas/Mechanism"}
        algorithms: {type: string, description: "ESP's alg/ealg, or TLS's version and suite. Empty without either, as while a TLS connection is closed."}
        address: {type: string}
        transport: {$ref: "#/components/schemas/Transport"}
        expires: {$ref: "#/components/schemas/Time"}
    SaListing:
      type: object
      properties:
        sets: {type: array, items: {$ref: "#/components/schemas/SaSet"}}
        strays: {type: array, description: SAs of the back end that the table lacks., items: {$ref: "#/components/schemas/Sa"}}
        associations: {type: array, description: Phones without SAs., items: {$ref: "#/components/schemas/Association"}}
    SaSet:
      type: object
      properties:
        contact: {$ref: "#/components/schemas/Contact"}
        impi: {type: string}
        state: {type: string, enum: [temporary, current, old, retired, removed]}
        transform: {type: string}
        expires: {$ref: "#/components/schemas/Time"}
        ue: {$ref: "#/components/schemas/SaEnd"}
        pcscf: {$ref: "#/components/schemas/SaEnd"}
        sas: {type: array, items: {$ref: "#/components/schemas/Sa"}}
    SaEnd:
      type: object
      properties:
        address: {type: string}
        portC: {type: integer}
        portS: {type: integer}
        spiC: {type: integer, format: int64}
        spiS: {type: integer, format: int64}
    Sa:
      type: object
      properties:
        destination: {type: string}
        spi: {type: integer, format: int64}
        installed: {type: boolean}
        packets: {type: integer, format: int64}
        integrityFailures: {type: integer, format: int64}
        replays: {type: integer, format: int64}
    Association:
      type: object
      properties:
        contact: {$ref: "#/components/schemas/Contact"}
        impi: {type: string}
        mechanism: {$ref: "#/components/schemas/Mechanism"}
        address: {type: string}
        port: {type: integer}
        transport: {$ref: "#/components/schemas/Transport"}
        expires: {$ref: "#/components/schemas/Time"}
        tls:
          type: object
          properties:
            sessionId: {type: string}
            protocol: {type: string}
            suite: {type: string}
            madeAt: {$ref: "#/components/schemas/Time"}
    Explanation:
      type: object
      properties:
        who: {type: string}
        verdict: {$ref: "#/components/schemas/Verdict"}
        contacts:
          type: array
          description: Those that are registered.
          items:
            type: object
            properties:
              impi: {type: string}
              contact: {$ref: "#/components/schemas/Contact"}
              mechanism: {type: string}
              address: {type: string}
        lastMessage:
          type: object
          description: The last short message from or to the user. It has no message if that was refused.
          properties: {at: {type: string}, message: {$ref: "#/components/schemas/Sms"}, verdict: {$ref: "#/components/schemas/Verdict"}}
        lastCall:
          type: object
          description: The call that is in progress or ended last. It is absent if none is known.
          properties: {call: {$ref: "#/components/schemas/Call"}, verdict: {$ref: "#/components/schemas/Verdict"}}
        events:
          type: array
          description: Oldest first.
          items:
            type: object
            properties:
              at: {$ref: "#/components/schemas/Time"}
              kind: {type: string, enum: [from-phone, to-phone, hss, to-policy, from-policy, sa, refusal]}
              text: {type: string, description: "The message, the set's new state, or the reason code."}
              detail: {type: string, description: "How it travelled, which set, or the refusal's sentence."}
        phones: {type: array, description: The IMPIs that are registered under that name or at that address., items: {type: string}}
        saSets:
          type: array
          description: The sets that exist now, including any that are older than the events.
          items: {type: object, properties: {name: {type: string}, state: {type: string}}}
    Failure:
      type: object
      properties:
        at: {$ref: "#/components/schemas/Time"}
        who: {type: string}
        code: {type: string}
        sentence: {type: string}
    Subscriber:
      type: object
      properties:
        imsi: {type: string}
        msisdn: {type: string}
        impi: {type: string}
        auth: {type: string}
        password: {type: boolean, description: Whether it has one.}
        giba: {type: boolean, description: Whether it may use Early IMS.}
        bearer: {type: string}
        registered: {type: boolean}
        barred: {type: boolean}
    SubscriberEntry:
      type: object
      properties:
        imsi: {type: string}
        msisdn: {type: string}
        impi: {type: string, description: Empty if it is the one that follows from the IMSI.}
        impu: {type: string, description: One beside those that follow from the IMSI and the MSISDN.}
        auth: {type: string}
        amf: {type: string}
        sqn: {type: integer, description: The last one issued.}
        password: {type: boolean, description: Whether it has one.}
        giba: {type: boolean}
        notes: {type: array, description: What a change may have got wrong., items: {type: string}}
    FailureGroup:
      type: object
      properties:
        who: {type: string}
        code: {type: string}
        count: {type: integer}
        first: {$ref: "#/components/schemas/Time"}
        last: {$ref: "#/components/schemas/Time"}
        sentence: {type: string, description: That of the last.}
    Day:
      type: object
      properties:
        start: {$ref: "#/components/schemas/Time"}
        seconds: {type: integer, description: The length of an interval.}
        count: {type: integer, description: "How many intervals there are from start, with the present one."}
        intervals:
          type: array
          description: Oldest first, without those in which the server did not run.
          items:
            type: object
            properties:
              start: {$ref: "#/components/schemas/Time"}
              registrations: {type: integer, description: The most that were seen at once.}
              calls: {type: object, description: "Those that ended, by cause.", additionalProperties: {type: integer}}
              failures: {type: object, description: By reason code., additionalProperties: {type: integer}}
    Peer:
      type: object
      properties:
        kind: {type: string, enum: [hss, home-network, policy, route, server, application]}
        name: {type: string}
        use: {type: string, description: "What it serves for, such as a route's prefix."}
        state: {type: string, enum: [up, down, unknown]}
        detail: {type: string}
    Imported:
      type: object
      properties:
        dryRun: {type: boolean}
        format: {type: string}
        added: {type: integer}
        updated: {type: integer}
        unchanged: {type: integer}
        ignoredColumns: {type: array, items: {type: string}}
        notes: {type: array, items: {type: string}}
    Progress:
      type: object
      properties: {stage: {type: string}, done: {type: integer}, total: {type: integer}}

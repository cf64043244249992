# The Wi-Fi example, with a container for each party:
#   docker compose up
# Each container has only its own file, and makes its own secret key. The coordinator prints the
# answer, and the logs go to runs/compose. For a problem of your own, see `asymdpop split`.

x-party: &party
  image: ${ASYMDPOP_IMAGE:-asymdpop}
  pull_policy: never
  entrypoint: [sh, /start-party.sh]
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    prepare: {condition: service_completed_successfully}

x-mounts:
  - &script ./deploy/demo/start-party.sh:/start-party.sh:ro
  - &public-keys public-keys:/party/public
  - &logs ./runs/compose:/party/runs/compose

services:
  # Builds the image, and makes the folder for the logs. It sees no party's file and no key.
  prepare:
    image: ${ASYMDPOP_IMAGE:-asymdpop}
    pull_policy: never # Otherwise Compose would first ask a registry for an image of this name.
    build:
      context: .
      dockerfile: deploy/Dockerfile
      args:
        BASE: ${ASYMDPOP_BASE:-debian:bookworm-slim}
        PACKAGE: ${ASYMDPOP_PACKAGE:-}
    user: "0"
    network_mode: none
    entrypoint: [sh, /prepare-logs.sh]
    volumes: ["./deploy/demo/prepare-logs.sh:/prepare-logs.sh:ro", "./runs:/runs"]

  coordinator:
    <<: *party
    command: coordinator coordinator
    volumes: [*script, *public-keys, *logs, "coordinator-key:/party/secret",
              "./deploy/demo/coordinator.yaml:/party/coordinator.yaml:ro"]

  cafe:
    <<: *party
    command: agent cafe
    volumes: [*script, *public-keys, *logs, "cafe-key:/party/secret",
              "./deploy/demo/cafe.yaml:/party/cafe.yaml:ro"]

  bookshop:
    <<: *party
    command: agent bookshop
    volumes: [*script, *public-keys, *logs, "bookshop-key:/party/secret",
              "./deploy/demo/bookshop.yaml:/party/bookshop.yaml:ro"]

  clinic:
    <<: *party
    command: agent clinic
    volumes: [*script, *public-keys, *logs, "clinic-key:/party/secret",
              "./deploy/demo/clinic.yaml:/party/clinic.yaml:ro"]

  studio:
    <<: *party
    command: agent studio
    volumes: [*script, *public-keys, *logs, "studio-key:/party/secret",
              "./deploy/demo/studio.yaml:/party/studio.yaml:ro"]

  hostel:
    <<: *party
    command: agent hostel
    volumes: [*script, *public-keys, *logs, "hostel-key:/party/secret",
              "./deploy/demo/hostel.yaml:/party/hostel.yaml:ro"]

volumes:
  public-keys:
  coordinator-key:
  cafe-key:
  bookshop-key:
  clinic-key:
  studio-key:
  hostel-key:

networks:
  default: {internal: true}

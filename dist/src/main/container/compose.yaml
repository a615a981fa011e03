# Stands in for docker_open5gs's containers pcscf, icscf, scscf, smsc and pyhss, at the address of
# pcscf. Give it that project's .env with --env-file. docs/other-core.md has the steps.
services:
  sallyport:
    image: sallyport
    build:
      context: ..
      dockerfile: container/Containerfile
    container_name: sallyport
    command:
      - run
      - --config=/etc/sallyport/sallyport.conf
      - --listen=${PCSCF_IP:-172.22.0.21}
      - --set=core-address=${PCSCF_IP:-172.22.0.21}
      - --set=dns-servers=${DNS_IP:-172.22.0.15}
    environment:
      # The phones are behind the UPF, with no NAT. Those on Wi-Fi have addresses of the second pool.
      SALLYPORT_ROUTES: >-
        ${UE_IPV4_IMS:-192.168.101.0/24}=${UPF_IP:-172.22.0.8}
        ${UE_IPV4_INTERNET:-192.168.100.0/24}=${UPF_IP:-172.22.0.8}
    cap_add:
      - NET_ADMIN
      - NET_RAW
    # For ESP in user space.
    devices:
      - /dev/net/tun:/dev/net/tun
    # For ESP in the kernel.
    sysctls:
      - net.ipv4.conf.lo.disable_xfrm=0
      - net.ipv4.conf.lo.disable_policy=0
    volumes:
      - ./sallyport.conf:/etc/sallyport/sallyport.conf:ro
      - data:/var/lib/sallyport
    networks:
      default:
        ipv4_address: ${PCSCF_IP:-172.22.0.21}
    restart: unless-stopped
    stop_grace_period: 75s

networks:
  default:
    name: docker_open5gs_default
    external: true

volumes:
  data:
    name: sallyport_data

FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/planner && /opt/planner/bin/pip install --no-cache-dir "/source[geo]"

FROM python:3.11-slim
COPY --from=build /opt/planner /opt/planner
RUN useradd --uid 10001 --create-home planner
USER 10001
WORKDIR /home/planner

# Numba keeps compiled code for one kind of processor; this kind runs wherever the image does.
ENV PATH=/opt/planner/bin:$PATH \
    NUMBA_CPU_NAME=generic \
    NUMBA_CACHE_DIR=/home/planner/kernels \
    AMAZON_PLANNER_CACHE=/home/planner/cache \
    AMAZON_PLANNER_ADDRESS=0.0.0.0 \
    AMAZON_PLANNER_PORT=5006 \
    AMAZON_PLANNER_PROCESSES=2 \
    AMAZON_PLANNER_STAN=off

RUN python -c "from dashboard.shell.startup import warm_up; warm_up()" \
    && amazon-planner build-cache \
    && amazon-planner price-risk --paths 10

EXPOSE 5006
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s CMD ["python", "-m", "dashboard.hosting.probe"]
CMD ["amazon-planner", "serve"]
